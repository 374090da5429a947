package auth

// Party tells httpx to count a request's memory and disk space against its account.
func (c *caller) Party() string { return c.user.ID.String() }
