"""Nash stability for two colors with ideal shares. docs/methods/sweep.md has the method and its proof."""
