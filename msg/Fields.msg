# All the fields of the mission. Entries that share an id are the parts of one field.
std_msgs/Header header
Field[] fields
