"""What a crisp problem compiles to: nodes, arcs, links and labelled rows. Start at `graph.py`."""
