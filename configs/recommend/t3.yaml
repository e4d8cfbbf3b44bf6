# Test T3 of the ONTOSPREAD paper, for the GALEN ontology.
seeds: [AdvancedBreastCancer, NAMEDSymptom]
direction: both
share: false
min-activation: 1
min-spread: 5
max-spread: 10
degradation: h1
reward: false
