# The text of a warning as data, for a client that has its own names for the options or shows the places.

iklink/Remedy[] remedies
iklink/Place[] places
# The words before, between and after the remedies, so there is one part more than there are remedies.
# The text is message_parts[0], remedies[0], message_parts[1], remedies[1] and so on.
string[] message_parts
