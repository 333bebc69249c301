"""Nash stability for two colors with ideal shares. docs/sweep.md has the method and its proof."""
