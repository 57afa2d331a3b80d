# The environment of every job under `snakemake --sdm conda`. A test holds it to pyproject.toml.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - defusedxml==0.7.1
      - edfio==0.4.18
      - EMD-signal==1.10.0
      - garmin-fit-sdk==21.218.0
      - jinja2==3.1.6
      - jsonschema==4.26.0
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - pillow==13.0.0
      - pooch==1.9.0
      - pyarrow==27.0.0
      - python-dateutil==4.0.0
      - PyYAML==6.0.5
      - requests==2.34.2
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - seaborn==0.13.2
      - tqdm==4.70.2
      - tzdata==2026.6
      - wfdb==4.3.1
