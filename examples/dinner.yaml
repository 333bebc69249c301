# A conference dinner: 60 guests at tables of 5 to 8.
format: hdg/1
colors: [theory, systems, industry]
preferences:
  mixer: {closest_to: {theory: 1, systems: 1, industry: 1}}
  among-peers: {closest_to: {own: 50%}}
  job-seeker:
    ranking:
      - share(industry) >= 1/4 and own >= 1/4
      - has(industry)
      - rest
      - alone
  recruiter:
    ranking:
      - has(theory) and has(systems) and own <= 1/2
      - rest
      - alone
agents:
  - {name: theory-mixers, color: theory, preference: mixer, count: 9}
  - {name: theory-regulars, color: theory, preference: among-peers, count: 8}
  - {name: theory-students, color: theory, preference: job-seeker, count: 7}
  - {name: systems-mixers, color: systems, preference: mixer, count: 8}
  - {name: systems-regulars, color: systems, preference: among-peers, count: 6}
  - {name: systems-students, color: systems, preference: job-seeker, count: 7}
  - {name: engineers, color: industry, preference: mixer, count: 7}
  - {name: recruiters, color: industry, preference: recruiter, count: 8}
bounds: {min_size: 5, max_size: 8}
