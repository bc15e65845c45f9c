# A stretch that has been sprayed. A lane in progress keeps its start, and its end moves on.
string field
Location start
Location end
