# Every setting of this version is written out, so that none can go missing unnoticed.
format_version: 1
seed: 2026
effort: quick
studies:
  tags:
    source: Invented counts, and one cohort of Young (2005).
    inputs: {tag_releases: data/releases.csv, tag_recoveries: data/recoveries.csv}
settings:
  reading: {date_order: auto, decimal: auto, encoding: auto}
  bootstrap: {replicates: null, shards: 2}
  simulation: {runs: null}
  larvae: {sample_area_m2: 2.44, age_1_below_mm: 47.0, gear_correction: st_marys}
  river:
    upper_regions: ['1', '2', '5']
    upper_factor: 0.560773
    upper_se_factor: 0.492926
    assumed_kill: 0.75
  transformers: {growth_mm_a_day: 0.135, large_mm: 100.0}
  larval_model: {change_year: 1999}
  sampling:
    intensities: [0.15, 0.33, 0.66, 0.99, 1.32]
    intensive_per_ha: 2.5
    budgets_usd: [100000.0, 200000.0, 400000.0, 600000.0, 800000.0, 1000000.0, 1400000.0, 1800000.0, 2000000.0]
    cost_per_sample_usd: 80.11
    outside_samples: 160
    river_plots_ha: null
  strategies:
    survey_areas_ha: [100.0, 200.0]
    area_one: '1'
  cpe: {reference_gear: portable}
  stream_runs: {min_recaptures: 3, marked_at: trap}
  lake_spawners: {secondary_discount: 0.12}
  adult_index:
    estimator: petersen
    lakes: {}
  allocation: {tags_a_trap: 75.0, fewest_traps: 6, most_traps: 22, fixed_streams: 3}
  bayesian: {process_variance: 0.04}
  decline: {before: null, after: null}
  survey_design: {trials: null, budget_tags: 1830.0, tags_a_trap: 90.0, fewest_traps: 6, most_traps: 19,
    decline: 0.2}
  trap_advice: {tag_cv: 0.2}
  ricker:
    recruitment_lag: 6
    treatment_years: 4
    observation_errors: [0.0, 0.1, 0.2, 0.3]
  harvest:
    rates: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    years: 30
    lampricide_efforts: [1.0, 0.5]
    weight_trends_g: [-1.0, 0.0, 1.0]
  objective: {target: 100000.0, approaching: 200000.0}
  treatment: {budget_usd: 500000.0, cost_per_ha_usd: 4395.5, mortality: 0.51}
  compensation: {highest_stock: 10.0, cut_mm: 8.0, pairs_are_yearlings: false}
  control: {treatments: 1.0, cut: 0.7, inequality: 0.7, survey_error: 1.0}
  wounds:
    sums: {}
    attack_survival: 0.5
  wounding_index: {group: null, lake: null, years_to_spawning: 0}
  sample_size:
    rates: [0.03, 0.15, 0.4]
    alpha: 0.05
    power: 0.95
  lake_trout:
    fishing_efforts: [0.3, 0.5, 0.7]
    stocked: [1000000.0, 2000000.0]
  detections: {max_lag_s: 1800.0, time_zone: UTC}
  routes: {least_travel_s: 900.0, fastest_m_s: 3.0, most_missed: 1}
  seasonal: {branches: null, stops: null}
  passage: {unmarked_catch: null}
  trap_performance: {tag_effect_base: released}
