"""Limits on input, set well above real use. Past one, the refusal is quick."""

YAML_BYTES = 256 * 1024
"""Size of a scenario file or a paper.yaml."""
YAML_DEPTH = 20
"""Levels of nesting in a YAML file."""
YAML_NODES = 20_000
"""Keys and values in a YAML file, counting each alias as what it stands for."""
NUMBER_LENGTH = 100
"""Characters in one number."""
CYCLES = 100_000
"""Cycles in a horizon, whether given or searched."""
