# A thin adapter: conda supplies Python, and the pins come from requirements.lock.
name: navrel
channels:
  - conda-forge
dependencies:
  - python=3.11  # one version, after one =, which is the form that Binder's repo2docker reads
  - pip
  - pip:
      - -r requirements.lock
      - .  # not editable: see docs/install.md
