"""Finding the proofs that `envykit.certificates.exact` checks. None of this has to be trusted."""
