"""The differential kernel method, the shifted floor and the factorization by height."""
