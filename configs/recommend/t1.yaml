# Test T1 of the ONTOSPREAD paper, for the GALEN ontology.
seeds: [AdvancedBreastCancer, NAMEDSymptom]
direction: both
share: false
min-activation: 1
min-spread: 20
max-spread: 50
degradation: h1
reward: false
