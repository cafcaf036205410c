# SHA-256 digests, in hexadecimal, which tell whether an input has changed since a plan was made.
# All are empty if the plan does not say.

string robot
string path
string scene
string options
