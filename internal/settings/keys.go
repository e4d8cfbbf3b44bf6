package settings

import "github.com/evoke/evoke/smem"

// keysOf lists every setting, bound to its field in s.
func keysOf(s *smem.Settings) []Key {
	t, b := &s.Traversal, &s.BaseLevel
	return []Key{
		choice("activation", &b.Mode, "How accesses become a base level"),
		number("decay", &b.Decay, "The base level's decay, d"),
		onOff("access-on-query", &s.AccessOnQuery, "A query's answer gains an access"),
		onOff("inhibition", &b.Inhibition, "Lower the base level just after an access"),
		number("inhibition.scale", &b.InhibitionScale, "The age at which inhibition halves a node's odds"),
		number("inhibition.decay", &b.InhibitionDecay, "How sharply inhibition ends"),
		text("prior.attribute", &s.PriorAttribute, "An attribute whose count adds ln(1 + count) to the base level"),
		number("prior.gain", &s.PriorGain, "Scales the prior"),

		onOff("spreading", &s.Spreading, "The context biases retrieval"),
		choice("spreading.algorithm", &s.Algorithm, "How much work is saved; results are the same"),
		choice("spreading.direction", &t.Direction, "Which links are followed"),
		whole("spreading.limit", &t.Limit, "The most steps from one source"),
		whole("spreading.depth", &t.Depth, "The most links from a source; 0 is no limit"),
		number("spreading.decay", &t.Decay, "The part of its amount that a node passes on"),
		onOff("spreading.avoid-loops", &t.AvoidLoops, "Skip a target that is on the arrival's own path"),
		number("spreading.threshold", &t.Threshold, "The least amount given; above 0, the traversal is best-first"),
		onOff("spreading.weighted", &t.Weighted, "Share by link weights"),
		relations("spreading.relations", &t.Relations, "A weight for each relation named; others weigh 1"),
		onOff("spreading.normalize", &t.Normalize, "Scale each source's amounts to add up to 1"),
		whole("spreading.cache-bytes", &t.CacheBytes, "The memory for cached traversals"),
		choice("spreading.strength", &s.Strength, "Where a source's strength comes from"),
		number("spreading.strength-decay", &s.StrengthDecay, "How fast a source weakens with age"),
		onOff("spreading.share-strength", &s.ShareStrength, "Divide spread by the number of sources"),
		choice("spreading.combine", &s.Combine, "Add spread, or ln(1 + spread/baseline)"),
		number("spreading.gain", &s.Gain, "Scales what spread adds to the bias"),
		number("spreading.baseline", &s.Baseline, "The unit of spread under a logarithm"),

		number("learning.cooccurrence", &s.Learning.Cooccurrence, "The rate at which nodes in one context become associated"),
		number("learning.feedback", &s.Learning.Feedback, "How far feedback moves an association"),
		choice("learning.rule", &s.Learning.Rule, "Whether feedback takes a fixed step, or one as large as the error"),
		text("learning.classes", &s.Learning.Classes, "A relation to nodes whose associations a node shares"),
		whole("learning.limit", &s.Learning.Limit, "How many associations a node keeps"),
		number("learning.gain", &s.Learning.Gain, "Scales learned associations"),

		text("resonance.relation", &s.Resonance.Relation, "A relation by which sources meet the candidates' own traversals"),
		number("resonance.gain", &s.Resonance.Gain, "Scales resonance"),
		number("resonance.baseline", &s.Resonance.Baseline, "The unit of resonance under its logarithm"),

		number("actr.association", &t.Association, "S in Sji = S − ln(fan); above 0, it replaces the traversal"),
		number("actr.noise", &s.ACTR.Noise, "The scale of logistic noise"),
		whole("actr.seed", &s.ACTR.Seed, "Seeds the noise"),
		number("actr.threshold", &s.ACTR.Threshold, "The least bias that is retrieved"),
		number("actr.latency-factor", &s.ACTR.LatencyFactor, "F in latency = F·e^(−f·bias)"),
		number("actr.latency-exponent", &s.ACTR.LatencyExponent, "f in the same"),
		number("actr.mismatch", &s.ACTR.Mismatch, "The mismatch penalty; above 0, values match partially"),
		similarities("actr.similarities", &s.ACTR.Similarities, "How alike pairs of values are, from −1 to 0"),

		onOff("soar.arithmetic", &s.Soar.Arithmetic, "Use Soar 9.6.3's clock and formulas"),
		choice("soar.update-policy", &s.Soar.Refresh, "When Soar's base levels are refreshed"),
		wholes("soar.update-ages", &s.Soar.RefreshAges, "The ages at which the incremental policy refreshes"),
		whole("soar.unused-age", &s.Soar.UnusedAge, "Added to the age of nodes never accessed"),
		onOff("soar.link-updating", &s.Soar.LinkUpdating, "Strengthen the links that an agent's rules use"),
		number("soar.link-update-factor", &s.Soar.LinkUpdateFactor, "The lower, the faster they strengthen"),
	}
}
