package modelfile

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"
	"time"

	"github.com/parabolic/parabolic/instances"
	"github.com/parabolic/parabolic/instances/lp"
	"github.com/parabolic/parabolic/instances/mps"
)

// largeModel has as many rows as variables, each with eight terms and two products of four digits.
func largeModel(n int) *instances.Problem {
	rng := rand.New(rand.NewPCG(1, 1))
	p := &instances.Problem{}
	coef := func() float64 { return float64(1+rng.IntN(9999)) / 100 }
	for j := range n {
		p.Variables = append(p.Variables, instances.Variable{Name: fmt.Sprint("x", j), Upper: coef()})
		r := instances.Row{Name: fmt.Sprint("c", j)}
		for range 8 {
			r.Body.Linear = append(r.Body.Linear, instances.Term{Var: rng.IntN(n), Coef: coef()})
		}
		for range 2 {
			r.Body.Products = append(r.Body.Products, instances.Product{I: rng.IntN(n), J: rng.IntN(n), Coef: coef()})
		}
		p.Rows = append(p.Rows, r)
	}
	return p
}

func writeNL(w io.Writer, p *instances.Problem) error {
	n := len(p.Rows)
	fmt.Fprintf(w, "g3 1 1 0\n%d %[1]d 0\n%[1]d 0\n0 0\n%[1]d 0 0\n0 0\n0 0 0 0 0\n%d 0\n0 0\n0 0 0\n", n, 8*n)
	for i, r := range p.Rows {
		fmt.Fprintf(w, "C%d\no0\n", i)
		for _, t := range r.Body.Products {
			fmt.Fprintf(w, "o2\nn%g\no2\nv%d\nv%d\n", t.Coef, t.I, t.J)
		}
		fmt.Fprintf(w, "J%d 8\n", i)
		for _, t := range r.Body.Linear {
			fmt.Fprintln(w, t.Var, t.Coef)
		}
	}
	for _, segment := range []string{"r", "b"} {
		fmt.Fprintln(w, segment)
		for _, v := range p.Variables {
			fmt.Fprintln(w, 0, 0, v.Upper)
		}
	}
	return nil
}

func writeQPLIB(w io.Writer, p *instances.Problem) error {
	n := len(p.Rows)
	fmt.Fprintf(w, "large\nLCQ\nminimize\n%d\n%[1]d\n0\n0\n0\n%d\n", n, 2*n)
	for i, r := range p.Rows {
		for _, t := range r.Body.Products {
			fmt.Fprintln(w, i+1, t.I+1, t.J+1, t.Coef)
		}
	}
	fmt.Fprintln(w, 8*n)
	for i, r := range p.Rows {
		for _, t := range r.Body.Linear {
			fmt.Fprintln(w, i+1, t.Var+1, t.Coef)
		}
	}
	_, err := fmt.Fprint(w, "1e20\n0\n0\n0\n0\n0\n0\n1\n0\n0\n0\n0\n0\n0\n0\n0\n0\n")
	return err
}

// BenchmarkLargeFile reads a file of about 100 MB in each format, and reports the peak of memory over its size.
func BenchmarkLargeFile(b *testing.B) {
	for _, format := range []struct {
		name  string
		rows  int
		write func(io.Writer, *instances.Problem) error
	}{{"lp", 432_000, lp.Write}, {"mps", 266_000, mps.Write}, {"nl", 508_000, writeNL}, {"qplib", 490_000, writeQPLIB}} {
		b.Run(format.name, func(b *testing.B) {
			file, err := os.Create(filepath.Join(b.TempDir(), "large."+format.name))
			if err != nil {
				b.Fatal(err)
			}
			defer file.Close()
			out := bufio.NewWriter(file)
			if err := format.write(out, largeModel(format.rows)); err != nil || out.Flush() != nil {
				b.Fatal(err)
			}
			size, _ := file.Seek(0, io.SeekCurrent)
			peak := watchMemory()
			for b.Loop() {
				if _, err := Open(file.Name()); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(size)/1e6, "MB")
			b.ReportMetric(float64(peak())/float64(size), "memory/size")
		})
	}
}

// watchMemory samples the heap in use until the function that it returns is called.
func watchMemory() (peak func() uint64) {
	debug.FreeOSMemory()
	var most uint64
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		for memory := new(runtime.MemStats); ; {
			runtime.ReadMemStats(memory)
			most = max(most, memory.HeapInuse)
			select {
			case <-done:
				return
			case <-time.After(10 * time.Millisecond):
			}
		}
	})
	return func() uint64 {
		close(done)
		watcher.Wait()
		return most
	}
}
