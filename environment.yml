# The environment that `make` builds, for conda users: conda env create -f environment.yml
name: slowfade
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - cvxpy==1.9.4
      - editables==0.6
      - hatchling==1.33.0
      - highspy==1.16.1
      - hypothesis==6.177.1
      - import-linter==2.18
      - ipykernel==7.4.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - mypy==2.5.0
      - nbconvert==7.18.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pvlib==0.16.1
      - pydantic==2.14.4
      - pytest==9.2.0
      - pyyaml==6.0.5
      - rainflow==3.3.0
      - rich==15.0.0
      - ruff==0.17.8
      - scipy==1.17.1
      - snakefmt==2.1.0
      - snakemake==9.27.1
      - snakemake-executor-plugin-slurm==2.8.0
      - typer==0.29.4
      - types-pyyaml==6.0.12.20261217
      - typst==0.15.2
      - -r requirements.lock
      - -e .
