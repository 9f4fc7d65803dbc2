package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// A peer is another program, kept running so that its start is never timed. It
// writes lines that begin with "reply": first its name and version, and then a
// list of numbers for each line of request. The first is the processor time
// that the request took, in seconds.
type peer struct {
	version  string
	command  *exec.Cmd
	requests io.WriteCloser
	output   *bufio.Reader
}

func startPeer(program string, args ...string) (*peer, error) {
	command := exec.Command(program, args...)
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=1")
	requests, err := command.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	command.Stderr = command.Stdout
	if err := command.Start(); err != nil {
		return nil, err
	}
	p := &peer{command: command, requests: requests, output: bufio.NewReader(output)}
	if p.version, err = p.reply(); err != nil {
		p.close()
		return nil, err
	}
	return p, nil
}

// reply skips other lines, such as a solver's warnings. If the peer ends, the
// last of them is the likeliest cause.
func (p *peer) reply() (string, error) {
	last := "no message"
	for {
		line, err := p.output.ReadString('\n')
		line = strings.TrimSpace(line)
		if text, ok := strings.CutPrefix(line, "reply "); ok {
			return text, nil
		} else if line != "" {
			last = line
		}
		if err != nil {
			return "", fmt.Errorf("the peer ended: %s", last)
		}
	}
}

// ask sends a request, and expects a time and count more numbers.
func (p *peer) ask(request string, count int) (seconds float64, numbers []float64, err error) {
	_, _ = fmt.Fprintln(p.requests, request) // if the peer has ended, reply says why
	text, err := p.reply()
	if err != nil {
		return 0, nil, err
	}
	for word := range strings.FieldsSeq(text) {
		number, err := strconv.ParseFloat(strings.Replace(word, "-nan", "nan", 1), 64)
		if err != nil {
			return 0, nil, fmt.Errorf("%s: %w", p.version, err)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) != 1+count {
		return 0, nil, fmt.Errorf("%s gave %d numbers in place of %d", p.version, len(numbers), 1+count)
	}
	return numbers[0], numbers[1:], nil
}

func (p *peer) close() {
	_ = p.requests.Close()
	_ = p.command.Wait() // any failure was reported by reply
}

// bit writes a switch in a request.
func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}
