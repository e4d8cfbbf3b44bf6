package shell

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
)

func count(text string) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil || n == 0 {
		return 0, fmt.Errorf("want a whole number from 1, not %q", text)
	}
	return n, nil
}

func (s *Shell) step(ctx context.Context, args string) error {
	if args == "" {
		args = "1"
	}
	return s.run(ctx, args)
}

func (s *Shell) run(ctx context.Context, args string) error {
	if args == "" {
		return s.ended(s.Agent.Run(ctx))
	}
	n, err := count(args)
	if err != nil {
		return err
	}
	return s.ended(s.Agent.RunFor(ctx, n))
}

func (s *Shell) phase(string) error {
	err := s.Agent.StepPhase()
	result := s.Agent.Result()
	if err != nil || result.Stop == agent.Halted || result.Stop == agent.Paused {
		return s.ended(result, err)
	}
	s.linef("%s; the %s phase is next", s.Ended(result), s.Agent.Engine().Status().Phase)
	return nil
}

func (s *Shell) ended(result agent.Result, err error) error {
	text := s.Ended(result)
	switch {
	case errors.Is(err, context.Canceled):
		return fmt.Errorf("%s: %w", text, err)
	case err != nil:
		return err
	case result.Stop == agent.Paused && result.Breakpoint != (agent.Breakpoint{}):
		text += ", at " + describeBreak(result.Breakpoint)
	}
	s.linef("%s", text)
	return nil
}

func describeBreak(b agent.Breakpoint) string {
	if b.Rule != "" {
		return "rule " + b.Rule
	}
	return "operator " + b.Operator
}

func (s *Shell) setBreak(args string) error {
	if args == "" {
		for _, b := range s.Agent.Breakpoints() {
			s.linef("%s", describeBreak(b))
		}
		return nil
	}
	b, err := s.breakpoint(args)
	if err == nil {
		err = s.Agent.Break(b)
	}
	if err == nil {
		s.linef("will pause at %s", describeBreak(b))
	}
	return err
}

// breakpoint reads "rule NAME", "operator NAME", or a name that is either.
func (s *Shell) breakpoint(args string) (agent.Breakpoint, error) {
	switch kind, name := cut(args); {
	case kind == "rule" && name != "":
		return agent.Breakpoint{Rule: name}, nil
	case kind == "operator" && name != "":
		return agent.Breakpoint{Operator: name}, nil
	case slices.Contains(s.ruleNames(), args):
		return agent.Breakpoint{Rule: args}, nil
	case slices.Contains(s.operatorNames(), args):
		return agent.Breakpoint{Operator: args}, nil
	}
	return agent.Breakpoint{}, s.unknownName(args)
}

func (s *Shell) unknownName(name string) error {
	known := slices.Concat(s.ruleNames(), s.operatorNames())
	return fmt.Errorf("there is no rule or operator %q%s", name, diag.DidYouMean(name, slices.Values(known)))
}

func (s *Shell) unbreak(args string) error {
	found := args == ""
	for _, b := range s.Agent.Breakpoints() {
		if args == "" || args == b.Rule || args == b.Operator || args == describeBreak(b) {
			found = s.Agent.Unbreak(b)
		}
	}
	if !found {
		return fmt.Errorf("there is no breakpoint %q", args)
	}
	return nil
}

func (s *Shell) ruleNames() (names []string) {
	for _, r := range s.Agent.Rules() {
		names = append(names, r.Name)
	}
	return names
}

// proposers returns the rules that make an operator, by the name that they give it.
func (s *Shell) proposers() map[string][]*rule.Rule {
	proposers := map[string][]*rule.Rule{}
	for _, r := range s.Agent.Rules() {
		operators := map[rule.Term]bool{}
		for _, a := range r.Actions {
			if a.Attr.Term == rule.String("operator") && a.Preference <= rule.Require {
				operators[a.Value.Term] = true
			}
		}
		for _, a := range r.Actions {
			if operators[a.ID] && a.Attr.Term == rule.String("name") && a.Value.Call == nil && a.Value.Term.Kind == rule.StringTerm {
				proposers[a.Value.Term.Text] = append(proposers[a.Value.Term.Text], r)
			}
		}
	}
	return proposers
}

func (s *Shell) operatorNames() []string { return slices.Sorted(maps.Keys(s.proposers())) }

func (s *Shell) input(args string) error { return s.Agent.QueueInput(args) }

func (s *Shell) reset(string) error { return s.Agent.Reset() }

func (s *Shell) trace(args string) error {
	if args != "" {
		return s.Trace.UnmarshalText([]byte(args))
	}
	s.linef("%s", s.Trace)
	return nil
}
