package settings

import (
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
)

// agentKeysOf lists every setting of the decision cycle, bound to its field in s.
func agentKeysOf(s *decision.Settings) []Key {
	a := &s.Activation
	return []Key{
		whole("seed", &s.Seed, "Starts the random numbers"),
		onOff("wait", &s.Wait, "With no operator, wait for input, and do not enter a substate"),
		choice("selection", &s.Selection, "How one of several indifferent operators is chosen"),
		number("epsilon", &s.Epsilon, "The chance that epsilon-greedy chooses at random"),
		number("temperature", &s.Temperature, "Flattens the choice of boltzmann"),
		onOff("average", &s.Average, "Value an operator at the mean of its numeric preferences, not their sum"),

		whole("max-elaborations", &s.MaxElaborations, "The most waves of rule firings in one phase"),
		whole("max-depth", &s.MaxDepth, "The most states"),
		whole("max-elements", &s.MaxElements, "The most elements in working memory"),
		whole("max-matches", &s.MaxMatches, "The most matches, partial ones included"),

		onOff("activation", &a.Enabled, "Lasting elements of working memory decay unless they are used"),
		number("activation.decay", &a.Decay, "How fast they decay"),
		onOff("activation.petrov", &a.Petrov, "Approximate the uses before an element's latest ten"),
		choice("activation.forget", &a.Forget, "Which elements go once they are below the threshold"),
		number("activation.threshold", &a.Threshold, "The activation below which an element is forgotten"),

		onOff("soar", &s.Soar, "Follow Soar 9.6.3 where that surprises"),
	}
}

// AllAgent lists every key of the decision cycle, with its value in s.
func AllAgent(s decision.Settings) []Key { return agentKeysOf(&s) }

// SetAgent is [Set] for the decision cycle.
func SetAgent(s *decision.Settings, name, text string) error {
	next := *s
	if err := setKey(agentKeysOf(&next), name, text, func() error { return next.Validate() }); err != nil {
		return err
	}
	*s = next
	return nil
}

// SetEither sets "agent.KEY" in cycle, and "memory.KEY" or a bare KEY in memory.
func SetEither(cycle *decision.Settings, memory *smem.Settings, name, text string) error {
	if key, ok := strings.CutPrefix(name, "agent."); ok {
		return SetAgent(cycle, key, text)
	}
	return Set(memory, strings.TrimPrefix(name, "memory."), text)
}
