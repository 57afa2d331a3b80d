"""The mHealth symposium's papers, on cameras, skin conductance and a robot."""

NAME = "mHealth symposium"
KINDS = ["diversity", "eda", "face", "fingertip", "respiration", "robot", "throat"]
