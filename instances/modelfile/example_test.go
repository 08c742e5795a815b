package modelfile_test

import (
	"fmt"
	"log"

	"github.com/parabolic/parabolic/instances/modelfile"
)

func ExampleOpen() {
	problem, err := modelfile.Open("../examples/pooling.lp")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(problem.Variables), "variables,", len(problem.Rows), "rows, the first named", problem.Rows[0].Name)
	// Output: 7 variables, 6 rows, the first named volume
}
