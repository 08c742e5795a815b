package lifted

import "github.com/parabolic/parabolic/internal/tune"

func Tune(name string, v float64) float64 {
	if !tune.On {
		return v
	}
	return tune.Get(name, v)
}
func Count(k any) {
	if tune.Counting {
		tune.Count(k)
	}
}

func Stat(b *Bounder) {
	if !tune.Counting || b.request.Quick {
		return
	}
	if _, ok := tune.Counts["_dims"]; !ok {
		tune.Counts["_dims"] = b.columns*10000 + len(b.rows)
		tune.Keep = b
	}
	if tune.Keep != b {
		return
	}
	tune.Counts["_n"]++
	for _, c := range b.cuts {
		tune.Counts[[]string{"/mc", "/tan", "/sec", "/pair", "/rlt", "/lazy", "/pool", "/co"}[c.kind]]++
	}
	tune.Counts["_iters"] = int(b.solver.Iterations())
	tune.Counts["_ms"] = int(b.Work() / 1e6)
}

func Why(b *Bounder, cost []float64) {
	if !tune.Verbose {
		return
	}
	v := b.certify(&b.proof, cost)
	x := b.solver.Values()
	worst, wj, ymax := 0.0, 0, 0.0
	for j, d := range b.proof.reduced {
		l := times(d, x[j]-b.box.end(int32(j), d < 0))
		if cost == nil {
			l = min(max(d, -d), 1e300) * (b.box.upper[j] - b.box.lower[j])
			if max(d, -d) > 1e-7*b.proof.size[j] {
				l = 0
			}
		}
		if l > worst {
			worst, wj = l, j
		}
	}
	for _, y := range b.solver.Multipliers() {
		ymax = max(ymax, y, -y)
	}
	tune.Log("WHY", cost == nil, "depth", b.request.Depth, "bound", v, "obj", b.solver.Objective(), "loss", worst, "col", wj, "d", b.proof.reduced[wj], "size", b.proof.size[wj], "box", b.box.lower[wj], b.box.upper[wj], "x", x[wj], "ymax", ymax)
}
