"""Files or data frames to a Study, and back.

settings/ and columns.py are the schema. reading/ makes a checked data frame of one file, tables/ keeps a
study's frames in step with their files and with each other, and new/ starts a study.
"""
