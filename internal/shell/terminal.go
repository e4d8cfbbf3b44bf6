package shell

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"golang.org/x/term"
)

// Interact reads commands from a terminal, with line editing, history and
// completion, until the user leaves or ctx is done. Ctrl-C stops a run, or
// clears the line; the caller must not also listen for it.
func (s *Shell) Interact(ctx context.Context, tty *os.File) error {
	editor := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{&keys{Reader: tty}, s.Out}, "evoke> ")
	editor.AutoCompleteCallback = s.complete
	for {
		line, err := readLine(ctx, int(tty.Fd()), editor)
		if errors.Is(err, io.EOF) {
			fmt.Fprintln(s.Out)
			return nil
		} else if err != nil {
			return err
		}
		running, stop := signal.NotifyContext(ctx, os.Interrupt)
		err = s.execute(running, line)
		stop()
		switch {
		case errors.Is(err, errQuit):
			return nil
		case errors.Is(err, context.Canceled):
			fmt.Fprintln(s.Out, "\r"+strings.TrimSuffix(err.Error(), ": "+context.Canceled.Error()))
		case err != nil:
			fmt.Fprintln(s.Out, "error:", err)
		}
	}
}

// readLine keeps the terminal raw only while a line is typed, so that a run's
// output and Ctrl-C work as usual.
func readLine(ctx context.Context, fd int, editor *term.Terminal) (line string, err error) {
	before, err := term.MakeRaw(fd)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, term.Restore(fd, before)) }()
	if width, height, err := term.GetSize(fd); err == nil && width > 0 {
		_ = editor.SetSize(width, height) // ReadLine meets any failure to write again.
	}
	return await(ctx, editor.ReadLine)
}

// await returns what read does, unless ctx is done first. A read of standard
// input cannot be cancelled, so it is then left to end with the process.
func await(ctx context.Context, read func() (string, error)) (string, error) {
	type result struct {
		line string
		err  error
	}
	done := make(chan result, 1)
	go func() {
		line, err := read()
		done <- result{line, err}
	}()
	select {
	case r := <-done:
		return r.line, r.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// keys turns Ctrl-C, which the editor takes for the end of input, into Ctrl-E
// and Ctrl-U, which clear the line.
type keys struct {
	io.Reader
	pending bytes.Buffer
}

func (k *keys) Read(p []byte) (int, error) {
	if k.pending.Len() == 0 {
		n, err := k.Reader.Read(p)
		if n == 0 {
			return 0, err
		}
		k.pending.Write(bytes.ReplaceAll(p[:n], []byte{3}, []byte{5, 21}))
	}
	return k.pending.Read(p)
}

// complete extends the word before the cursor as far as all the commands, or
// all the names, that start with it agree.
func (s *Shell) complete(line string, pos int, key rune) (string, int, bool) {
	if key != '\t' {
		return "", 0, false
	}
	start := strings.LastIndexByte(line[:pos], ' ') + 1
	words := commandNames()
	if start > 0 {
		words = slices.Concat(s.ruleNames(), s.operatorNames(), []string{"operator", "retrieval"})
	}
	words = slices.DeleteFunc(words, func(w string) bool { return !strings.HasPrefix(w, line[start:pos]) })
	if len(words) == 0 {
		return line, pos, true
	}
	common, last := slices.Min(words), slices.Max(words)
	if common == last {
		common += " "
	} else {
		for !strings.HasPrefix(last, common) {
			common = common[:len(common)-1]
		}
		common = strings.ToValidUTF8(common, "")
	}
	return line[:start] + common + line[pos:], start + len(common), true
}
