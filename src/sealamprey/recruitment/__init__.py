"""Stock and recruitment: Ricker fits, reference points and harvest simulations."""
