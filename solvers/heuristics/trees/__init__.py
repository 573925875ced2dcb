"""Heuristics for one path a pair: trees and arborescences, with or without relays."""
