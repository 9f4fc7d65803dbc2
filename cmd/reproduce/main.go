// Reproduce executes the notebooks with Go alone, and writes them and their
// figures under out/.
//
// Usage:
//
//	go run ./cmd/reproduce [-update] [notebook ...]
//
// A notebook is a path, or any part of a name in notebooks/, such as 03 or tour.
// Without one, all of them run, and the ledger of the paper's claims follows.
// With -update, the notebooks' own outputs are refreshed too.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"

	"example.org/hlblab/hlb/paper"
	"example.org/hlblab/internal/notebook"
	"example.org/hlblab/internal/parallel"
)

func main() {
	update := flag.Bool("update", false, "also refresh the outputs in the notebooks themselves")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: go run ./cmd/reproduce [-update] [notebook ...]\n\n"+
			"Executes the notebooks, and writes them and their figures under out/.\n"+
			"A notebook is a path or part of a name, such as 03 or tour; the default is all.")
		flag.PrintDefaults()
	}
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	root, err := notebook.Module()
	if err == nil {
		err = reproduce(ctx, os.Stdout, root, flag.Args(), *update)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "reproduce:", err)
		os.Exit(1)
	}
}

// reproduce runs the chosen notebooks side by side. One that fails does not
// stop the others.
func reproduce(ctx context.Context, w io.Writer, root string, choices []string, update bool) error {
	if runtime.GOOS == "windows" {
		return errors.New("cells run on Linux and macOS only: use WSL or Docker")
	}
	notebooks, err := choose(filepath.Join(root, "notebooks"), choices)
	if err != nil {
		return err
	}
	out := filepath.Join(root, "out")
	status := newStatus(w, notebooks)
	failures := make([]error, len(notebooks))
	interrupted := parallel.For(len(notebooks), nil, func(i int) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		nb := notebooks[i]
		err := nb.Run(ctx, func(done, _ int) { status.advance(nb, done) })
		if ctx.Err() == nil { // After a failure the partial result helps to find the cause.
			err = errors.Join(err, export(nb, out))
		}
		if err == nil && update {
			if err = nb.CheckPortable(); err == nil {
				err = nb.Write(nb.Path)
			}
		}
		failures[i] = err
		status.finish(nb, err)
		return nil
	})
	status.clear()
	if err := errors.Join(append(failures, interrupted)...); err != nil {
		return err
	}
	fmt.Fprintf(w, "The executed notebooks and their figures are in %s\n", out)
	if len(choices) > 0 {
		return nil
	}
	ledger, err := paper.Ledger()
	if err != nil {
		return fmt.Errorf("computing the ledger: %w", err)
	}
	_, err = fmt.Fprintf(w, "\n%v\n", ledger)
	return err
}
