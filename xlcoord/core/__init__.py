"""What every layer shares: text, column declarations, studies, results and their working."""
