string id
string reason
