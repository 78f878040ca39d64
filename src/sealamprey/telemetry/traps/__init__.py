"""How well traps catch the fish that reach them: Holbrook (2015), chapter 2."""
