package conic

// A symmetric is the upper triangle of the Newton system's matrix, in compressed columns. Its first
// unknowns are the variables. The last entry of each column is on the diagonal, and entries that
// repeat are added up.
type symmetric struct {
	start  []int     // where each column begins in rows and values
	rows   []int     // the row of each entry
	values []float64 // the value of each entry
	signs  []int8    // the sign that each unknown's pivot must have

	// regularization is the δ that cones move their diagonal by, away from zero.
	regularization float64
}

func (m *symmetric) size() int { return len(m.signs) }

func (m *symmetric) column(j int) []float64 { return m.values[m.start[j]:m.start[j+1]] }

func (m *symmetric) diagonal(j int) *float64 { return &m.values[m.start[j+1]-1] }

// addUnknown ends a column with entries in the given rows and on the diagonal, and returns its index.
func (m *symmetric) addUnknown(sign int8, above []int) int {
	j := m.size()
	m.rows = append(append(m.rows, above...), j)
	m.values = append(m.values, make([]float64, len(m.rows)-len(m.values))...)
	m.start = append(m.start, len(m.rows))
	m.signs = append(m.signs, sign)
	return j
}

// newSymmetric lays out the matrix: the variables with their Schur complements, then each cone's unknowns.
func newSymmetric(f *standardForm) *symmetric {
	type membership struct {
		schur *schurComplement
		place int // of the variable in the complement's support
	}
	memberships := make([][]membership, len(f.c))
	for _, b := range f.blocks {
		if c, ok := b.cone.(*semidefiniteCone); ok {
			for k, j := range c.support {
				memberships[j] = append(memberships[j], membership{&c.schurComplement, k})
			}
		}
	}
	m := &symmetric{start: []int{0}, regularization: baseRegularization}
	for _, list := range memberships {
		for _, member := range list {
			member.schur.offsets[member.place] = len(m.rows)
			m.rows = append(m.rows, member.schur.support[:member.place+1]...)
		}
		m.addUnknown(+1, nil)
	}
	for _, b := range f.blocks {
		b.cone.declare(m)
	}
	return m
}
