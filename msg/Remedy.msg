# An option that an error or a warning tells its reader to set or to look at.

# The name of the goal's field. An option that no goal has, such as length_unit, is named as in a cell file.
string option
# The value that is proposed, if there is one, is in one of these two lists.
float64[] numbers
string[] texts
# The value is that whole list. Otherwise it is the list's only entry.
bool is_list
