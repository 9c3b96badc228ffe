"""Engineers' own tables: other names, other headings and other layouts than the template's."""
