FROM python:3.11-bookworm

# Not root, so that the files which a run writes belong to their user outside the container too.
RUN useradd --create-home --shell /bin/bash student
ENV PATH=/home/student/.local/bin:$PATH
