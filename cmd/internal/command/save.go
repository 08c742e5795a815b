package command

import (
	"fmt"

	"github.com/parabolic/parabolic/bnb"
	"github.com/parabolic/parabolic/instances"
)

// savePoint writes a better point to the file of -o at once, so that no end of the process can lose it.
// A failure is only logged: the last write, which is an error, may yet succeed.
func (r *Run) savePoint(problem *instances.Problem, x []float64) {
	if r.output == "" || !r.isReplaced(r.output) {
		return
	}
	if err := replaceFile(r.output, false, r.solutionWriter(r.output, problem, x)); err != nil {
		fmt.Fprintln(r.Err, "Warning:", cannotWrite(r.output, err))
	}
}

// saveCheckpoint writes the file of -checkpoint. The run fails if the last write does.
func (r *Run) saveCheckpoint(c *bnb.Checkpoint) {
	r.checkpointErr = r.writeFile(r.checkpoint, c.Write)
	if r.checkpointErr != nil {
		fmt.Fprintln(r.Err, "Warning:", r.checkpointErr)
		return
	}
	r.hasCheckpoint = true
}
