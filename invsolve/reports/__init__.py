"""Everything that is shown or written: terminal, table formats, reports and plots."""
