package soar

import (
	"fmt"
	"strings"

	"github.com/evoke/evoke/internal/format/soarsrc"
)

// Limits on what the gp commands of one source make, all together.
const (
	maxGenerated      = 100_000
	maxGeneratedBytes = 64 << 20
)

// generate runs gp: a rule for each way to choose from the lists in brackets.
// The first list changes fastest, and the rules are named NAME*1, NAME*2 and on.
func (r *reader) generate(c soarsrc.Command) {
	body, ok := r.ruleBody(c)
	if !ok {
		return
	}
	pos := body.Where()
	name, parts, err := soarsrc.SplitChoices(body.String())
	if err != nil {
		r.Mistakes.Addf(pos, "gp %s: %w", name, err)
		return
	}
	total := 1
	for _, choices := range parts {
		total = min(total*len(choices), maxGenerated+1)
	}
	r.generated += total
	r.generatedBytes += total * len(body.String())
	if r.generated > maxGenerated || r.generatedBytes > maxGeneratedBytes {
		r.Mistakes.Addf(pos, "gp %s: gp may make at most %d rules and %d MB of text", name, maxGenerated, maxGeneratedBytes>>20)
		return
	}
	for i, before := 0, len(r.Mistakes); i < total && len(r.Mistakes) == before; i++ {
		var b strings.Builder
		fmt.Fprintf(&b, "%s*%d", name, i+1)
		rest := i
		for _, choices := range parts {
			b.WriteString(choices[rest%len(choices)])
			rest /= len(choices)
		}
		r.define(soarsrc.MadeSpan(b.String(), pos))
	}
}
