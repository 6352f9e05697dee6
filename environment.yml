# conda env create -f environment.yml && conda activate ripplebook && python run_all.py
# The packages come from the lock, since other versions give other numbers from the same seed.
name: ripplebook
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
