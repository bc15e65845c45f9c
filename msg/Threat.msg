# Something that costs to fly near.
string id
