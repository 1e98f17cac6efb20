"""Workbooks in every format that programs save under the suffixes of Excel and LibreOffice."""
