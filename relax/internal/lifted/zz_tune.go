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
