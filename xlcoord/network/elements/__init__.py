"""Each kind of network element: its inputs, and its sequence impedances with their working."""
