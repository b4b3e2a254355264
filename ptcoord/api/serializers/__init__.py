"""What is accepted and what is sent, field by field.

Never serialise a record wholesale: even a coded one holds other loops' names and periods.
"""
