"""Pictures as lists of marks, which become compact SVG with tooltips or, through matplotlib, PNG and PDF."""
