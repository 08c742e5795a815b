package instances

// AsWritten returns the problem with the structure that it was written with.
func (p *Problem) AsWritten() *Problem { return p }
