"""From the settings chosen to results: values, working, findings and the verdict."""
