"""Emulated devices and their lines. They share no code with the drivers."""
