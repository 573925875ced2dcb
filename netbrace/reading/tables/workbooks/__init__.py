"""Workbooks. calamine reads their values; the modules here add what it leaves out."""
