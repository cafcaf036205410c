# Two links or scene objects that may touch.

string first
string second
