# The studies of this assessment. `sealamprey run` builds every result that their inputs allow.
# Paths start from this file's folder.
format_version: 1

# The same seed gives the same bootstraps and simulations.
seed: 2026

# `quick` is for everyday work. `full` runs at least as many replicates as the papers did.
effort: quick

# Whether a plain run sets our values beside those that the papers print, in results/validation.csv.
validation: true

# Settings for every study. A study's own `settings` override them.
settings:
  bootstrap:
    shards: 2 # The jobs that share each bootstrap. Raise it on a cluster; results do not change.

studies:
  st_marys:
    title: St. Marys River
    source: >-
      St. Marys River surveys of 2010 and 2011 and the stock-recruit series, as printed in
      Robinson (2013); release groups from Holbrook (2015).
    inputs:
      larval_samples: resources/st_marys/larval_samples.csv
      larval_lengths: resources/st_marys/larval_lengths.csv
      plots: resources/st_marys/plots.csv
      stock_recruit: resources/st_marys/stock_recruit.csv
      female_spawners: resources/st_marys/female_spawners.csv
      release_groups: resources/st_marys/release_groups.csv
      trap_seasons: resources/st_marys/trap_seasons.csv
    settings:
      sampling: { river_plots_ha: 830 } # The tables hold only the plots sampled intensively.

  cheboygan:
    title: Cheboygan River
    source: Acoustic-tagged lampreys in the Cheboygan River in 2011, as printed in Holbrook (2015).
    inputs:
      encounter_histories: resources/cheboygan/encounter_histories.csv
    settings:
      passage: { unmarked_catch: 13580 }

  cayuga:
    title: Cayuga Lake
    source: >-
      Wounds by stage on Cayuga Lake trout, and attacks on white suckers (Farmer and Beamish 1973),
      as printed in Koonce (1982).
    inputs:
      wounds: resources/cayuga/wounds.csv
    settings:
      wounds:
        sums: { A1-A3: [A1, A2, A3] }

  # No raw trap or tag records are public, so a simulator writes these, with the truth beside them.
  huron_simulated:
    title: A lake like Huron
    source: A simulated lake, patterned on Lake Huron as Young (2005) describes it.
    simulate: lake
    settings:
      # The five Great Lakes have their index streams and targets built in. This lake is none of them.
      adult_index:
        lakes:
          Simulated lake: { target_years: [1989, 1993], target_factor: 0.5 }
      marking:
        lakes:
          Simulated lake: { season: spring, target: 5 }

  # The plots treated in the St. Marys are not public, so the population model is shown on this.
  river_simulated:
    title: A river like the St. Marys
    source: A simulated river, patterned on the St. Marys as Robinson (2013) describes it.
    simulate: river

  # Holbrook (2015) does not print his detections.
  migration_simulated:
    title: A migration of tagged fish
    source: Simulated tagged fish, on the St. Marys receiver network of Holbrook (2015).
    simulate: migration
    settings:
      seasonal: { branches: [ECH, GRD, RTR], stops: [SSM, ISL] }

  # Nor do Jones and others (2003) print their 49 stream-years.
  streams_simulated:
    title: Streams with known spawners
    source: Simulated streams with known spawners, patterned on Jones and others (2003).
    simulate: streams

  # No stream's habitat, cost or survey is public.
  basin_simulated:
    title: The tributaries of a lake
    source: A simulated basin of 120 streams, reaches and lentic areas.
    simulate: basin
    settings:
      tributaries: { budget_usd: 650000, crew_days: 750, gear_efficiency: 0.5 }
      adult_index:
        lakes:
          Simulated basin: { target: 9000 }
