# The highest share of each of a joint's limits that a plan uses, from 0 to 1.

string joint
float64 position
float64 velocity
float64 acceleration
