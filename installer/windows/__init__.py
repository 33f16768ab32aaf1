"""Builds the Windows program and its installer on Linux, and tries them under Wine."""
