"""A simulator of trains under Level 2. It shares the train physics with the design, but no blocking times."""
