package shell

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

func (s *Shell) why(args string) error {
	switch word, name := cut(args); {
	case args == "":
		return errors.New("say why RULE, why operator or why retrieval")
	case args == "operator" || args == "decision":
		return s.whyOperator()
	case args == "retrieval" || args == "retrieved" || args == "node":
		return s.whyRetrieval()
	case name != "" && (word == "not" || word == "rule" || word == "operator"):
		args = name
	}
	rules := s.proposers()[args]
	if r, err := s.Agent.Rule(args); err == nil {
		rules = []*rule.Rule{r}
	}
	if len(rules) == 0 {
		return s.unknownName(args)
	}
	for _, r := range rules {
		s.whyRule(r)
	}
	return nil
}

// whyRule shows how many ways there are to match each condition with those
// before it, as far as the first that leaves none.
func (s *Shell) whyRule(r *rule.Rule) {
	stages, ok := s.Agent.Engine().Stages(r.Name)
	if !ok {
		s.linef("rule %s is ignored, as it is the same as another", r.Name)
		return
	}
	failed := slices.IndexFunc(stages, func(st decision.Stage) bool { return st.Matches == 0 })
	if failed < 0 {
		s.linef("rule %s matches:", r.Name)
	} else {
		s.linef("rule %s does not match:", r.Name)
		stages = stages[:failed+1]
	}
	for _, st := range stages {
		s.linef("%6d  %s", st.Matches, st.Condition)
	}
	if failed >= 0 {
		s.whyCondition(stages[failed].Condition)
	}
}

// shownElements bounds the elements listed for a condition that fails.
const shownElements = 5

// whyCondition lists what working memory has under the attribute that c tests.
func (s *Shell) whyCondition(c *rule.Condition) {
	if flat.Positive(*c) {
		s.linef("Nothing matches this condition (%s).", c.Pos)
	} else {
		s.linef("Something matches this negation (%s).", c.Pos)
	}
	for len(c.None) > 0 {
		c = &c.None[0]
	}
	attr, ok := flat.Equals(c.Attr)
	if !ok || attr.IsVar() {
		return
	}
	var elements []string
	for _, f := range s.Agent.Engine().Facts(wm.Value{}) {
		if f.Attr == decision.Constant(attr) && f.Acceptable == c.Acceptable {
			elements = append(elements, s.element(f.Element))
		}
	}
	switch more := len(elements) - shownElements; {
	case len(elements) == 0:
		s.linef("Working memory has no ^%s.", attr)
	case more > 0:
		s.linef("Working memory has %s and %d more.", strings.Join(elements[:shownElements], " "), more)
	default:
		s.linef("Working memory has %s.", strings.Join(elements, " "))
	}
}

func (s *Shell) whyOperator() error {
	d, candidates := s.Agent.LastDecision()
	switch {
	case d.Number == 0:
		return errors.New("no operator has been selected yet; why NAME tells why one is not proposed")
	case d.Impasse == decision.NoImpasse:
		s.linef("decision %d selected %s in %s", d.Number, operatorName(d.Operator, d.Name), d.State)
	default:
		s.linef("decision %d was an impasse (%s) in %s", d.Number, d.Impasse, d.State)
	}
	for _, c := range slices.SortedStableFunc(slices.Values(candidates), func(a, b decision.Candidate) int { return int(a.Verdict) - int(b.Verdict) }) {
		s.linef("  %s: %s", operatorName(c.Operator, c.Name), c.Verdict)
		for _, p := range c.Preferences {
			s.linef("    %s, by %s", describePreference(p), p.Rule.Name)
		}
	}
	return nil
}

func describePreference(p decision.Preference) string {
	_, numeric := p.Referent.Number()
	switch {
	case !p.Kind.Binary():
		return p.Kind.String()
	case p.Kind != rule.IndifferentTo:
		return fmt.Sprintf("%s than %s", p.Kind, p.Referent)
	case numeric:
		return fmt.Sprintf("valued at %s", p.Referent)
	}
	return fmt.Sprintf("indifferent to %s", p.Referent)
}

// shownSources bounds the sources of spread listed for a candidate.
const shownSources = 5

func (s *Shell) whyRetrieval() error {
	r := s.Agent.LastRetrieval()
	switch {
	case r.Level == 0:
		return errors.New("nothing has been retrieved yet")
	case !r.Query && r.Hit.Node == graph.None:
		s.linef("a rule asked for %s, but there is no such node", r.Cue)
	case !r.Query:
		s.linef("a rule asked for %s itself", s.nodeName(r.Hit.Node))
	case r.Hit.Node == graph.None:
		s.linef("query %s found nothing", r.Cue)
	default:
		s.linef("query %s gave %s", r.Cue, s.nodeName(r.Hit.Node))
	}
	for _, c := range r.Candidates {
		s.linef("  %s: bias %.4f (base level %.4f, spread %.4f, accesses %d)", s.nodeName(c.Node), c.Bias, c.BaseLevel, c.Spread, c.Accesses)
		for _, source := range c.Sources[:min(len(c.Sources), shownSources)] {
			s.linef("    %.4f from %s", source.Spread, s.nodeName(source.Node))
		}
		if more := len(c.Sources) - shownSources; more > 0 {
			s.linef("    and from %d more", more)
		}
	}
	if len(r.Candidates) > 1 && r.Candidates[0].Bias == r.Candidates[1].Bias {
		s.linef("The best matches tie, so their order in memory decided.")
	}
	return nil
}
