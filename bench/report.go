package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/hlblab/hlb/table"
)

func markdown(t table.Table) string {
	var text strings.Builder
	line := func(cells []string) {
		for _, cell := range cells {
			fmt.Fprintf(&text, "| %s ", strings.ReplaceAll(cell, "|", `\|`))
		}
		text.WriteString("|\n")
	}
	fmt.Fprintf(&text, "### %s\n\n", t.Title)
	line(t.Columns)
	line(slices.Repeat([]string{"---"}, len(t.Columns)))
	rows, _ := t.Text()
	for _, row := range rows {
		line(row)
	}
	if note := strings.TrimSpace(t.Note); note != "" {
		fmt.Fprintf(&text, "\n%s\n", note)
	}
	return text.String()
}

// rounded gives three significant digits, which is all that a timing holds.
func rounded(v float64) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 2, 64), 64)
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func times(ratio float64) string { return rounded(ratio) + "×" }

func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // Linux alone has it
	if name := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); name != nil {
		return string(name[1])
	}
	return "an unnamed processor"
}

// useCores limits Go to n cores, until the function that it returns is called.
func useCores(n int) (restore func()) {
	before := runtime.GOMAXPROCS(n)
	return func() { runtime.GOMAXPROCS(before) }
}

// A timing does some work once, and says how many seconds that took.
type timing func() (seconds float64, err error)

func timed(work func() error) timing {
	return func() (float64, error) {
		start := time.Now()
		err := work()
		return time.Since(start).Seconds(), err
	}
}

// repeat runs t at least three times and for at least a second, unless a single
// run takes so long that noise hardly counts.
func (t timing) repeat() ([]float64, error) {
	var runs []float64
	for total := 0.0; total < 1 || len(runs) < 3 && total < 4; {
		seconds, err := t()
		if err != nil {
			return nil, err
		}
		runs, total = append(runs, seconds), total+seconds
	}
	return runs, nil
}

// errorOf drops a result that was computed only to be timed.
func errorOf[T any](_ T, err error) error { return err }
