# From the checkout: conda env create --file environment.yml
name: sealamprey
channels:
  - conda-forge
dependencies:
  - python >=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
