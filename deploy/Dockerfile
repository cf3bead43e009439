# UNTESTED, like compose.yaml: this image has never been built.
FROM python:3.11-slim
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*
COPY . /source
RUN pip install --no-cache-dir -c /source/requirements.txt /source && rm -rf /source \
    && useradd --create-home grassland && install -d -m 700 -o grassland /data
USER grassland
WORKDIR /home/grassland
ENV GRASSLAND_DATA=/data
CMD ["gunicorn", "-c", "python:grassland.gunicorn", "--bind", "0.0.0.0:8000"]
