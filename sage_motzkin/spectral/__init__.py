"""What analysis says of a fraction: quotients, families, measures, quadrature and growth."""
