usage:
  mandatory-flags:
    desc: Install the package first, from environment.yml or with pip. Rules run in that environment.
    flags: ""
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
