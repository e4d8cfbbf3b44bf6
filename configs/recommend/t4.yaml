# Test T4 of the ONTOSPREAD paper, for the GALEN ontology.
seeds: [AdvancedBreastCancer, NAMEDSymptom]
direction: both
share: false
min-activation: 1
min-spread: 5
max-spread: 10
degradation: h2
reward: false
