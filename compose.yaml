# Three nodes and their PostgreSQL, for trying a cluster. The key is no secret, so ports are published on loopback.

x-node: &node
  build: .
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    DUNLIN_JDBC_URL: jdbc:postgresql://postgres/dunlin?user=dunlin&password=only-for-a-trial
    # Fixed addresses, since a node resolves its seeds as it starts and a stopped container has no name.
    DUNLIN_JOIN: 172.29.73.11:17355,172.29.73.12:17355,172.29.73.13:17355
    DUNLIN_API_KEY: only-for-a-trial
    DUNLIN_MEMORY: 256m
    DUNLIN_JAVA_OPTS: -Xmx256m
  mem_limit: 1g
  stop_grace_period: 2m
  read_only: true
  # Netty loads its native library from here.
  tmpfs: ["/tmp:exec,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    # In Bash alone, so that it does not depend on the base image having curl.
    test:
      - CMD
      - bash
      - -c
      - >-
        exec 3<>/dev/tcp/127.0.0.1/7626 &&
        printf 'GET /ready HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n' >&3 &&
        grep -q '^HTTP/1.1 200' <&3
    interval: 2s
    start_period: 2m

services:
  node-1:
    <<: *node
    command: [serve, --node=node-1]
    ports: ["127.0.0.1:6379:6379", "127.0.0.1:8080:8080"]
    volumes: ["node-1:/var/lib/dunlin"]
    networks:
      default:
        ipv4_address: 172.29.73.11
  node-2:
    <<: *node
    command: [serve, --node=node-2]
    ports: ["127.0.0.1:6380:6379", "127.0.0.1:8081:8080"]
    volumes: ["node-2:/var/lib/dunlin"]
    networks:
      default:
        ipv4_address: 172.29.73.12
  node-3:
    <<: *node
    command: [serve, --node=node-3]
    ports: ["127.0.0.1:6381:6379", "127.0.0.1:8082:8080"]
    volumes: ["node-3:/var/lib/dunlin"]
    networks:
      default:
        ipv4_address: 172.29.73.13
  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: dunlin
      POSTGRES_PASSWORD: only-for-a-trial
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks:
      default:
        ipv4_address: 172.29.73.10
    healthcheck:
      # Over TCP, which the server that only makes the database does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=dunlin]
      interval: 2s
      start_period: 1m

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.73.0/24

volumes:
  node-1:
  node-2:
  node-3:
  postgres:
