package shell

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// Script runs the commands in a stream, which errors call name, until it ends,
// a command quits or ctx is done. It calls done after each command, and goes on
// after one that fails.
func (s *Shell) Script(ctx context.Context, name string, in io.Reader, done func(line string, err error)) error {
	lines := lineReader{name: name, in: bufio.NewReader(in)}
	for pos := (diag.Pos{File: name, Line: 1}); ; pos.Line++ {
		line, err := await(ctx, lines.next)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch err := s.execute(ctx, line); {
		case errors.Is(err, errQuit) || ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			done(line, diag.Errorf(pos, "%w", err))
		case line != "" && line[0] != '#':
			done(line, nil)
		}
	}
}

// lineReader gives each line as soon as it has come, so that another program
// can hold a conversation over a pipe. Package textio reads ahead to learn the
// encoding, so it gets the whole stream only if that does not start as ASCII.
type lineReader struct {
	name    string
	in      *bufio.Reader
	scanner *bufio.Scanner
}

func (r *lineReader) next() (string, error) {
	if r.scanner == nil {
		r.scanner = bufio.NewScanner(r.in)
		if head, _ := r.in.Peek(2); len(head) == 2 && (head[0] >= utf8.RuneSelf || head[0] == 0 || head[1] == 0) {
			r.scanner = bufio.NewScanner(textio.NewReader(r.name, r.in))
		}
		r.scanner.Buffer(nil, textio.MaxLine)
	}
	if !r.scanner.Scan() {
		return "", cmp.Or(r.scanner.Err(), io.EOF)
	}
	line, err := textio.Decode(r.name, r.scanner.Bytes())
	return strings.TrimSpace(string(line)), err
}
