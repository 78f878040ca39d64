"""From wounds on fish to attacks and mortality, and the lake trout that bear them."""
